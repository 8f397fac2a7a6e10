about: Two writes from one message.
turns:
  - user: tạo ticket vì chuột hỏng và đặt phòng họp 10h sáng mai để họp nhóm
    require_confirmation: false
    expect: {reply: [$TICKET1, $BOOKING1]}
finally: {tickets: [{status: Pending}], bookings: [{status: Scheduled}]}
