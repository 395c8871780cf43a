//! The application that joins a Faust program, a driver and controllers.
