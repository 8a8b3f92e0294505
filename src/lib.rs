//! packbay
