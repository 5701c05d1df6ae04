"""The catalogues of translated texts, and the tool that keeps them. See docs/languages.md."""
