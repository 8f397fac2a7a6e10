about: Halfway through a booking the user asks about leave, and the booking resumes with what it had.
turns:
  - user: I need a room for 6 people for a design review
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Room for 6 people for a design review}}
      - booking: When do you need it?
  - user: Wait, how many days of annual leave do I get?
    model:
      - booking: {complete_or_escalate: {outcome: other_topic, reason: A question about leave}}
      - primary: {to_faq: {request: How many days of annual leave do I get?}}
      - faq: You get 15 days a year [[leave.md]].
      - booking: Back to your room. When do you need it?
        sees: Room for 6 people
        never_sees: in proportion to their hours
    expect: {speakers: [faq, booking], citations: [leave.md], stack: [primary, booking]}
  - user: Tomorrow at 2pm
    model:
      - booking: {book_room: {reason: Design review, time: "2027-03-02T14:00", attendees: 6}}
      - booking: It is booked.
    expect: {stack: [primary]}
finally:
  bookings: [{room: orchid, time: "2027-03-02T14:00+07:00"}]
