"""What the pages share: state, sidebar, figures and panels."""
