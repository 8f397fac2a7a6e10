about: One ticket is opened, tracked, changed and canceled, and each change is mailed in Vietnamese.
turns:
  - user: Tạo phiếu báo chuột bị hỏng giúp mình
    context: {email: an@example.com}
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Tạo phiếu báo chuột bị hỏng}}
      - ticket: {create_ticket: {content: Chuột bị hỏng, description: Chuột không nhận.}}
      - ticket: Bộ phận hỗ trợ sẽ liên hệ với bạn.
  - user: Phiếu $TICKET1 của mình đến đâu rồi?
    model:
      - primary: {to_ticket: {request: Kiểm tra phiếu $TICKET1}}
      - ticket: {track_ticket: {ticket_id: $TICKET1}}
      - ticket: Phiếu đang chờ xử lý.
        sees: Chờ xử lý
    expect: {tools: [to_ticket, track_ticket], receipts: [], stack: [primary]}
  - user: Thêm số điện thoại 0903 111 222 vào phiếu $TICKET1 nhé
    model:
      - primary: {to_ticket: {request: Thêm số 0903 111 222 vào phiếu $TICKET1}}
      - ticket: {update_ticket: {ticket_id: $TICKET1, customer_phone: 0903 111 222}}
      - ticket: Mình đã thêm số của bạn.
    expect: {receipts: [update_ticket]}
  - user: Hủy phiếu $TICKET1 giúp mình
    model:
      - primary: {to_ticket: {request: Hủy phiếu $TICKET1}}
      - ticket: {cancel_ticket: {ticket_id: $TICKET1}}
      - ticket: Xong rồi nhé.
    expect: {receipts: [{tool: cancel_ticket, status: Canceled}], reply: Đã hủy phiếu}
finally:
  tickets: [{content: Chuột bị hỏng, status: Canceled, phone: 0903 111 222}]
  mail:
    - {change: created, language: vi, sequence: 0}
    - {change: updated, language: vi, sequence: 1}
    - {change: canceled, language: vi, sequence: 2}
