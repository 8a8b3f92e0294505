//! Rules, objectives, routes and choices, through scene files and the library.

mod alternatives;
mod description;
mod harness;
mod links;
mod names;
mod objectives;
mod removal;
mod route_gaps;
mod routes;
mod rules;
mod sentences;
mod shipped;
