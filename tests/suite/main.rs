//! Tests of the whole crate, in one binary because each costs a link.

mod cli;
mod models;
