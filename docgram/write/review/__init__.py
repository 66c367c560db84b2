"""The review file: pages that a person corrects in a browser, and saves as truth."""
