//! Private servers and sound measurements for faust2's own tests.
