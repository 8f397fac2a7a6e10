about: A clash offers other rooms and times, and tells nothing about the other booking.
given:
  bookings: [{id: BOOKING-3F7J9KMN, owner: binh, reason: Layoff planning, room: orchid, time: "2027-03-02T15:00+07:00"}]
turns:
  - user: Book Orchid tomorrow at 3:30pm for a demo
    require_confirmation: false
    model:
      - primary: {to_booking: {request: "Orchid tomorrow 3:30pm, demo"}}
      - booking: {book_room: {reason: Demo, time: "2027-03-02T15:30", room: Orchid}}
      - booking: Orchid is taken. Mekong then, or Orchid at 16:00?
        sees: [other_rooms, mekong, other_times, "16:00"]
        never_sees: [Layoff, BOOKING-3F7J9KMN]
    expect: {tools: [to_booking, {tool: book_room, error: room_taken}], stack: [primary, booking]}
  - user: Orchid at 4pm then
    model:
      - booking: {book_room: {reason: Demo, time: "2027-03-02T16:00", room: orchid}}
      - booking: Back to back is fine.
finally:
  bookings: [{owner: binh}, {room: orchid, time: "2027-03-02T16:00+07:00"}]
