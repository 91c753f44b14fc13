"""The frame round the pages: the HTML document, the header and the side bar."""
