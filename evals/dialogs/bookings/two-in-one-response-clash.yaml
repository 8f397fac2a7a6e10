about: Two bookings in one response cannot take the same slot.
scripted_only: true
turns:
  - user: Book Bamboo tomorrow at 10 and at 10:30
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Bamboo tomorrow at 10 and 10:30}}
      - booking:
          - book_room: {reason: First, time: "2027-03-02T10:00", room: bamboo}
          - book_room: {reason: Second, time: "2027-03-02T10:30", room: bamboo}
      - booking: Only the first one fits.
    expect: {tools: [to_booking, book_room, {error: room_taken}], receipts: [book_room]}
finally:
  bookings: [{reason: First}]
