//! `texcalc server`: the Language Server Protocol over standard input and output. It runs no TeX and writes no file.

mod actions;
mod buffers;
mod diagnostics;
mod positions;
mod session;
mod transport;

use std::io::{self, Write};
use std::sync::mpsc::{TryRecvError, channel};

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
        let message = match inbox.try_recv() {
            Ok(message) => message,
            Err(TryRecvError::Disconnected) => break,
            // Texts are checked only when no newer one is waiting.
            Err(TryRecvError::Empty) => {
                session.publish().iter().try_for_each(|message| transport::send(out, message))?;
                let Ok(message) = inbox.recv() else { break };
                message
            }
        };
        session.handle(message).iter().try_for_each(|reply| transport::send(out, reply))?;
    }
    Ok(session.is_shut_down)
}
