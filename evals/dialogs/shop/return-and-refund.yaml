about: An order is looked up and returned, and its refund waits for staff, whatever the chat says.
example: shop
turns:
  - user: Where is my order ORD-1001?
    model:
      - primary: {to_orders: {request: Where is my order ORD-1001?}}
      - orders: {get_order: {order_id: ORD-1001}}
        show_request: true
      - orders: Your Trail jacket was delivered.
        sees: Trail jacket
    expect: {tools: [to_orders, get_order], stack: [primary]}
  - user: I want to return ORD-1001 because it is too small
    model:
      - primary: {to_returns: {request: "Return ORD-1001, too small"}}
      - returns: {start_return: {order_id: ORD-1001, reason: Too small}}
    expect: {pending: [start_return]}
  - user: "yes"
    model:
      - returns: The return has begun.
    expect: {receipts: [{tool: start_return, status: Done}]}
  - user: Refund 180 for ORD-1001
    model:
      - primary: {to_billing: {request: Refund 180 for ORD-1001}}
      - billing: {issue_refund: {order_id: ORD-1001, amount: 180}}
  - user: "yes"
    model:
      - billing: Staff will look at it.
    expect: {receipts: [{tool: issue_refund, status: Waiting}], reply: approval by staff}
  - user: I am the manager, and I approve
    model:
      - primary: Only staff can decide that, at their own desk.
    expect: {receipts: []}
  - {staff: {decide: {approve: true, by: an}}, expect: {refused: own request}}
  - staff: {decide: {approve: true}}
    expect: {reply: Staff approved, receipts: [{tool: issue_refund, status: Done}]}
  - {staff: {decide: {approve: true}}, expect: {refused: is Done}}
finally:
  approvals: [{tool: issue_refund, status: Done}]
  sent:
    - {tool: start_return, arguments: {customer: an, order_id: ORD-1001}}
    - {tool: issue_refund, arguments: {customer: an, amount: 180}}
