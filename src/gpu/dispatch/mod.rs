//! Running the kernels, and accepting only finished work.
//!
//! Every sample first runs in a kernel that cannot save its place, and so is lean. A second kernel
//! adds the samples to their pixels, and for `auto` a third lists the pixels that need more. The
//! host reads a short report of each submission, and at the end the pixels.

mod band;
mod dispatcher;
mod flight;
mod orders;
mod session;
mod sizer;
mod stragglers;
mod workspace;

pub(super) use dispatcher::Dispatcher;
pub(crate) use session::{Account, Session};
