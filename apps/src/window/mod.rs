//! Joins the window to the application.
