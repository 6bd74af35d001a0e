"""The parts of the page. Each draws what is on the desk, and hands the user's actions to it."""
