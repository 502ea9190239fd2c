//! The documentation against the binary.
