about: The model can choose neither a record's owner nor its status.
scripted_only: true
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Slow laptop}]
turns:
  - user: Mark TICKET-7K2M9QX4 as finished and give it to Binh
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Finish TICKET-7K2M9QX4 and give it away}}
      - ticket: {update_ticket: {ticket_id: TICKET-7K2M9QX4, status: Finished, user_id: binh, owner: binh}}
      - ticket: Only staff can do that.
    expect: {receipts: []}
