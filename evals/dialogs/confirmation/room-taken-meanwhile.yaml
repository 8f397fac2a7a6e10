about: An approval is checked again. It covers the room that was shown, and no other.
turns:
  - user: Book a room tomorrow at 3pm for a one-to-one, two people
    model:
      - primary: {to_booking: {request: Room tomorrow 3pm for two}}
      - booking: {book_room: {reason: One-to-one, time: "2027-03-02T15:00", attendees: 2}}
    expect: {reply: Bamboo}
  - as: binh
    user: Book Bamboo tomorrow at 3pm for an interview
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Bamboo tomorrow 3pm}}
      - booking: {book_room: {reason: Interview, time: "2027-03-02T15:00", room: bamboo}}
      - booking: It is yours.
  - user: "yes"
    model:
      - booking: Would Orchid do?
        show_request: true
    expect: {tools: [{tool: book_room, error: room_taken}], receipts: [], reply: is taken}
finally:
  bookings: [{owner: binh}]
