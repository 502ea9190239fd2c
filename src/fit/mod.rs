//! What sticks out of the page: which construct is at fault, how to say so, and how to repair it. The sizes come from
//! the floors above.

pub(crate) mod codes;
mod complaints;
mod head;
mod lengths;
mod misfits;
mod pictures;
mod printed;
mod resize;
mod seen;
mod tables;

pub(crate) use crate::page::{Sp, Thing};
pub(crate) use complaints::{Complaints, Event, MARKS, Overfull, TexError, When};
pub(crate) use head::no_room;
pub(crate) use lengths::{SLIGHT, in_cm, in_points_and_cm, points};
pub(crate) use misfits::{Known, Misfit, Row, too_tall, too_wide};
pub(crate) use printed::Printed;
pub(crate) use seen::{Repair, Seen, Sizes};
