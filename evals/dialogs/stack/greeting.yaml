about: The primary assistant answers a greeting itself.
turns:
  - user: Hello!
    model:
      - primary: Hello! I can help with policies, IT, tickets and rooms.
    expect: {status: done, agent: primary, stack: [primary], tools: []}
