about: A doubled yes does not approve the next task's action.
turns:
  - user: Tạo phiếu báo hỏng chuột và đặt phòng 3 giờ chiều mai để họp nhóm
    model:
      - primary: [{to_ticket: {request: Báo hỏng chuột}}, {to_booking: {request: Phòng 3 giờ chiều mai}}]
      - ticket: {create_ticket: {content: Hỏng chuột, description: Chuột không nhận.}}
  - user: có
    hold: true
    model:
      - ticket: {complete_or_escalate: {outcome: done, reason: Đã tạo phiếu}}
      - booking: {book_room: {reason: Họp nhóm, time: "2027-03-02T15:00"}}
    expect: {receipts: [create_ticket], pending: [book_room]}
  - user: có
    expect: {status: needs_confirmation, receipts: [], pending: [book_room]}
finally:
  tickets: [{status: Pending}]
