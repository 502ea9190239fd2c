//! `texcalc server`: the Language Server Protocol over standard input and output. It runs no TeX and writes no file.

mod actions;
mod buffers;
mod client;
mod diagnostics;
mod positions;
mod session;
mod transport;

use std::io::{self, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};

use session::Session;

/// Answers the editor until it leaves, and returns whether it asked for a shutdown first.
pub(crate) fn serve(out: &mut dyn Write) -> io::Result<bool> {
    let (sender, inbox) = channel();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| transport::receive(&mut input)).try_for_each(|message| sender.send(message))
    });
    let mut session = Session::default();
    while !session.has_left {
        // Texts are checked only when no newer one is waiting.
        let messages = match inbox.recv_timeout(session.wait_before_checking()) {
            Ok(message) => session.handle(message).into_iter().collect(),
            Err(RecvTimeoutError::Timeout) => session.check(),
            Err(RecvTimeoutError::Disconnected) => break,
        };
        messages.iter().try_for_each(|message| transport::send(out, message))?;
    }
    Ok(session.is_shut_down)
}
