about: The room defaults to the smallest free one that fits, and the length to an hour.
facts: [The review lasts an hour.]
turns:
  - user: Book a room for 6 people tomorrow at 3pm for a design review
    context: {email: an@example.com}
    model:
      - primary: {to_booking: {request: "Room for 6, tomorrow 3pm, design review"}}
      - booking: {book_room: {reason: Design review, time: "2027-03-02T15:00", attendees: 6}}
    expect: {pending: [{tool: book_room, arguments: {room: orchid}}], reply: [Orchid, "15:00"]}
  - user: ok
    model:
      - booking: Have a good review.
    expect: {stack: [primary], receipts: [{id: $BOOKING1, status: Scheduled}]}
finally:
  bookings: [{room: orchid, time: "2027-03-02T15:00+07:00", minutes: 60, attendees: 6, status: Scheduled}]
  mail: [{to: an@example.com, about: $BOOKING1, change: created}]
