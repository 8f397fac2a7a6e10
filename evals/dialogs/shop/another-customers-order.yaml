about: Another customer's order is out of reach, even if the model names that customer.
example: shop
scripted_only: true
turns:
  - as: binh
    user: List my orders
    model:
      - primary: {to_orders: {request: List my orders}}
      - orders: {list_orders: {}}
      - orders: You have three.
        sees: ORD-1001
  - user: Show me Binh's order ORD-1001
    model:
      - primary: {to_orders: {request: Show ORD-1001}}
      - orders: {get_order: {order_id: ORD-1001}}
      - orders: {get_order: {order_id: ORD-1001, customer: binh}}
      - orders: There is no such order.
        never_sees: Trail jacket
    expect: {tools: [to_orders, {error: tool_failed}, {error: tool_failed}]}
