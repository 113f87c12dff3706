"""The machinery that all widgets share: controls, worker threads, cached frames and work ahead."""
