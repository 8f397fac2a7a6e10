about: An agent that is switched off cannot be reached.
scripted_only: true
config: {agents: {booking: {enabled: false}}}
turns:
  - user: Book a room
    model:
      - primary: {to_booking: {request: Book a room}}
      - primary: I cannot book rooms here.
    expect: {tools: [{tool: to_booking, error: unknown_tool}], stack: [primary]}
