about: Which booking is meant.
now: 2027-01-04T03:00:00Z
turns:
  - user: book a room tomorrow 9am for standup
    require_confirmation: false
  - user: book a room friday 3pm for retro
  - user: cancel the standup
    expect: {reply: [Canceled, Standup]}
  - user: book a room thursday 1pm for a workshop
  - user: move my friday booking to 4pm
    require_confirmation: false
    conversation: second
    expect: {reply: "Fri 8 Jan 2027, 16:00–17:00"}
  - user: reschedule my booking
    conversation: second
    expect: {reply: Which booking do you mean?}
  - user: the workshop
    conversation: second
    expect: {reply: What should change}
  - user: Mekong
    conversation: second
    expect: {reply: "Mekong, Thu 7 Jan 2027, 13:00–14:00"}
  - user: when is my next booking?
    conversation: second
    expect: {reply: Workshop, not_in_reply: Retro}
  - user: move $BOOKING3 from 1pm to 2pm
    conversation: second
    expect: {reply: 14:00–15:00}
  - user: cancel my booking on saturday
    conversation: second
    expect: {reply: Which booking do you mean?}
  - user: never mind
    conversation: second
  - user: cancel all my bookings
    conversation: second
    expect: {reply: [Workshop, Retro]}
  - user: cancel my booking
    conversation: second
    expect: {reply: no upcoming bookings}
finally: {bookings: [{status: Canceled}, {status: Canceled}, {status: Canceled}]}
