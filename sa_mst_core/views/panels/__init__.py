"""What makes a widget answer: controls, the worker thread, frames, and work done ahead."""
