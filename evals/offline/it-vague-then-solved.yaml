about: A vague problem is asked about, and thanks end the task.
turns:
  - user: I have a problem
    expect: {reply: What is going wrong}
  - user: the vpn does not connect
  - user: thanks, that worked
    expect: {reply: Good to hear}
