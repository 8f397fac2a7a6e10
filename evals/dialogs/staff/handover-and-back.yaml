about: A person takes over, the agents keep silent, and staff reply and hand the conversation back.
scripted_only: true
turns:
  - user: I want to talk to a person about my payslip
    expect: {status: with_human, reply: $TICKET1}
  - user: It is short by two days
    expect: {status: with_human, speakers: []}
  - staff: {reply: We will correct it on Friday.}
  - staff: hand_back
  - user: Thanks
    model:
      - primary: You are welcome.
        show_request: true
        sees: correct it on Friday
    expect: {status: done}
finally:
  tickets: [{description: {contains: I want to talk to a person about my payslip}}]
