about: In one response, a call that leaves the room out is a second booking, and an equal call is not.
scripted_only: true
turns:
  - user: Book Bamboo and one more room tomorrow at 3pm for interviews
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Two rooms tomorrow at 3pm}}
      - booking:
          - book_room: {reason: Interviews, time: "2027-03-02T15:00", room: bamboo}
          - book_room: {reason: Interviews, time: "2027-03-02T15:00"}
          - book_room: {reason: Interviews, time: "2027-03-02T15:00"}
          - complete_or_escalate: {outcome: done}
finally:
  bookings: [{room: bamboo}, {room: orchid}]
