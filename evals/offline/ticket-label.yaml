about: A label is no part of the title.
turns:
  - user: "ticket: laptop battery swollen"
    expect: {reply: "Title: Laptop battery swollen"}
