//! Tests of the whole crate, in one binary because each costs a link.

mod cli;
mod layout;
mod limits;
mod models;
mod support;
mod tracing;
