about: A question that reports no fault is not the problem.
turns:
  - user: create a ticket
  - user: what is the wifi password for guests?
    expect: {not_in_reply: "Title:"}
