//! Messages with their `Content-Length` headers. One that is malformed costs only itself.

use std::io::{self, BufRead, Read, Write};

use bstr::ByteSlice;
use lsp_server::Message;
use serde_json::Value;

use crate::limits;

const LONGEST_HEADER: u64 = 4096;
/// JSON may take several bytes for one of the text.
const LONGEST_MESSAGE: u64 = 4 * limits::FILE_SIZE as u64;
const LENGTH_HEADER: &str = "content-length:";

/// The next message, or why it cannot be read. `None` at the end of the input.
pub(super) fn receive(input: &mut impl BufRead) -> Option<Result<Message, String>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        line.make_ascii_lowercase();
        // After a wrong length, the rest of that message stands before the next header.
        if let Some((_, number)) = line.rsplit_once_str(LENGTH_HEADER) {
            length = number.trim_ascii().to_str().ok().and_then(|number| number.parse::<u64>().ok());
        } else if line.trim_ascii().is_empty() {
            break;
        }
    }
    let Some(length) = length.filter(|&length| length <= LONGEST_MESSAGE) else {
        return Some(Err("the message has no usable Content-Length".into()));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(serde_json::from_slice(&body).map_err(|error| format!("the message cannot be read: {error}")))
}

pub(super) fn send(out: &mut dyn Write, message: &Value) -> io::Result<()> {
    let mut message = message.clone();
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    out.flush()
}
