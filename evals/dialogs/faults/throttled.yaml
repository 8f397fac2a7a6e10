about: A throttled step is tried again, and a dead letter ends its turn with an apology.
scripted_only: true
turns:
  - user: Hello
    model:
      - {primary: null, fail: throttled, times: 2}
      - primary: Hello.
    expect: {status: done}
  - user: List my tickets
    model:
      - primary: {to_ticket: {request: List my tickets}}
      - {ticket: null, fail: throttled, times: 4}
    expect: {status: failed, reply: nothing was changed, stack: [primary]}
