"""Drawing with matplotlib: pictures, the painters of scenes, and parts for the figures."""
