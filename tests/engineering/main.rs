//! Rules, objectives, routes and choices, through scene files and the library.

mod alternatives;
mod annealing;
mod containers;
mod description;
mod drawn;
mod freight;
mod harness;
mod links;
mod mounts;
mod names;
mod objectives;
mod remedies;
mod removal;
mod resting;
mod route_gaps;
mod route_limits;
mod routes;
mod routing;
mod rules;
mod sentences;
mod shipped;
