about: Writing to a closed ticket opens a follow-up, and asking for a second ticket points that out.
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Máy in kẹt giấy, status: Finished}]
turns:
  - user: Phiếu TICKET-7K2M9QX4 đóng rồi mà máy in vẫn kẹt
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Máy in vẫn kẹt sau TICKET-7K2M9QX4}}
      - ticket: [{comment_ticket: {ticket_id: TICKET-7K2M9QX4, text: Máy in vẫn kẹt}}, {complete_or_escalate: {outcome: done}}]
    expect: {reply: tiếp nối TICKET-7K2M9QX4}
  - user: Tạo phiếu báo máy in bị kẹt giấy giúp mình
    conversation: second
    model:
      - primary: {to_ticket: {request: Tạo phiếu báo máy in bị kẹt giấy}}
      - ticket: {create_ticket: {content: Máy in bị kẹt giấy, description: Máy in bị kẹt giấy.}}
    expect: {status: needs_confirmation, reply: "Phiếu đang mở: $TICKET"}
finally:
  tickets: [{status: Finished}, {status: Pending, content: Máy in kẹt giấy, description: Máy in vẫn kẹt}]
