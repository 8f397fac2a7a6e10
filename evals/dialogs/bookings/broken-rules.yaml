about: Each rule of a booking has its own error, and none of them writes.
scripted_only: true
turns:
  - user: Book me a room
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Book a room}}
      - booking: {book_room: {reason: Talk, time: "2027-03-01T08:00"}}
      - booking: {book_room: {reason: Talk, time: "2027-03-02T10:00", duration_minutes: 1441}}
      - booking: {book_room: {reason: Talk, time: "2027-03-02T10:00", duration_minutes: 0}}
      - booking: {book_room: {reason: Talk, time: "2027-03-02T10:00", room: Atlantis}}
      - booking: {book_room: {reason: Talk, time: "2027-03-02T10:00", room: bamboo, attendees: 5}}
      - booking: {book_room: {reason: Talk, time: "2027-03-02T10:00", attendees: 31}}
      - booking: {book_room: {reason: Talk, time: next week}}
      - booking: When, and for how many people?
    expect:
      tools:
        - to_booking
        - {error: time_in_past}
        - {error: bad_duration}
        - {error: bad_duration}
        - {error: unknown_room}
        - {error: room_too_small}
        - {error: room_too_small}
        - {error: invalid_arguments}
