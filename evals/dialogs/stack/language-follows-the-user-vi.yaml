about: Code speaks the language of the latest message, and an "ok" does not change it.
turns:
  - user: Hello, what can you do?
    model:
      - primary: I help with policies, IT, tickets and rooms.
  - user: Tạo phiếu báo màn hình của tôi bị vỡ
    model:
      - primary: {to_ticket: {request: Báo vỡ màn hình}}
      - ticket: {create_ticket: {content: Vỡ màn hình, description: Màn hình bị vỡ.}}
        sees: Vietnamese
    expect: {reply: xác nhận}
  - user: ok
    model:
      - ticket: Xong rồi nhé.
    expect: {reply: Đã tạo phiếu}
finally:
  tickets: [{status: Pending}]
