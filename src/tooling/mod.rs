//! What the `coho` command needs of the crate's insides. None of it is promised to stay.
