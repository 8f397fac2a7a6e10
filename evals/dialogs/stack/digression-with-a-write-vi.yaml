about: A digression that needs its own confirmation ends before the first task resumes.
turns:
  - user: Tôi muốn đặt phòng để họp nhóm
    model:
      - primary: {to_booking: {request: Đặt phòng họp nhóm}}
      - booking: Bạn cần phòng lúc nào?
  - user: Khoan, tạo phiếu báo chuột của tôi bị hỏng trước đã
    model:
      - booking: {complete_or_escalate: {outcome: other_topic, reason: Muốn tạo phiếu}}
      - primary: {to_ticket: {request: Báo hỏng chuột}}
      - ticket: {create_ticket: {content: Hỏng chuột, description: Chuột không nhận.}}
    expect: {stack: [primary, booking, ticket], pending: [create_ticket]}
  - user: ừ
    model:
      - ticket: {complete_or_escalate: {outcome: done, reason: Đã tạo phiếu}}
      - booking: Quay lại việc đặt phòng, bạn cần lúc nào?
        show_request: true
        sees: Đặt phòng họp nhóm
    expect: {stack: [primary, booking], agent: booking, receipts: [create_ticket]}
finally:
  tickets: [{status: Pending}]
