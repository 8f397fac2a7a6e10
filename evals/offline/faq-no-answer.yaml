about: What the documents do not say is not answered.
turns:
  - user: is there a pension plan?
    expect: {reply: do not answer that, not_in_reply: "[1]"}
