//! The event engine: queues from the controllers, and slices between their events.
