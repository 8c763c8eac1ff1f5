"""The dashboard in Chromium. The browser shares the machine's cores with the server."""
