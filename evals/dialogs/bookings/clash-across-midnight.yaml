about: A booking that runs past midnight, local or UTC, holds its room on both days.
given:
  bookings: [{id: BOOKING-3F7J9KMN, owner: binh, reason: Release night, room: bamboo, time: "2027-03-02T22:00+07:00", minutes: 660}]
turns:
  - user: Book Bamboo, and only Bamboo, on 3 March at 8am for a standup
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Bamboo on 3 March at 8am for a standup}}
      - booking: {book_room: {reason: Standup, time: "2027-03-03T08:00", room: bamboo}}
      - booking: Bamboo is taken until 09:00.
    expect: {tools: [to_booking, {tool: book_room, error: room_taken}]}
