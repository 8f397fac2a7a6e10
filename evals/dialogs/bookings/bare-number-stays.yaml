about: A bare "4" answers the booking agent's question, and is not routed.
scripted_only: true
turns:
  - user: Book a room tomorrow at 10am for a retro
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Room tomorrow at 10am for a retro}}
      - booking: For how many people?
    expect: {stack: [primary, booking]}
  - user: "4"
    model:
      - booking: {book_room: {reason: Retro, time: "2027-03-02T10:00", attendees: 4}}
      - booking: Enjoy the retro.
    expect: {agent: booking, tools: [book_room]}
finally:
  bookings: [{room: bamboo, time: "2027-03-02T10:00+07:00"}]
