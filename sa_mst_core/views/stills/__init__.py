"""matplotlib: pictures, the painters of scenes, and the parts of the chapters' figures."""
