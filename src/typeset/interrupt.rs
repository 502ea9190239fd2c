//! Ctrl-C and `kill`. They end TeX and remove the scratch copies, and never cut a write short.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on an interrupt is only noted, for [`check`] to act on.
pub(super) fn watch() {
    static WATCHING: Once = Once::new();
    // If no handler can be set, an interrupt ends the program as it does by default.
    WATCHING.call_once(|| drop(ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed))));
}

pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

pub(super) fn check() -> Result<(), String> {
    if is_interrupted() { Err("interrupted".into()) } else { Ok(()) }
}
