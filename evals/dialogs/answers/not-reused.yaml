about: An answer is not reused for another place, audience or day, nor if it leaned on the person or the conversation.
scripted_only: true
turns:
  - user: What is the hotel limit in Hanoi?
    model:
      - primary: {to_faq: {request: "What is the hotel limit in Hanoi?"}}
      - faq: Up to 2,000,000 VND [[expenses.md]].
  - as: binh
    user: What is the hotel limit in Tokyo?
    model:
      - primary: {to_faq: {request: "What is the hotel limit in Tokyo?"}}
      - faq: Up to 2,000,000 VND [[expenses.md]].
  - as: chi
    groups: [managers]
    user: What is the hotel limit in Hanoi?
    model:
      - primary: {to_faq: {request: "What is the hotel limit in Hanoi?"}}
      - faq: Up to 2,000,000 VND [[expenses.md]].
  - as: dung
    after: 24h
    user: What is the hotel limit in Hanoi?
    model:
      - primary: {to_faq: {request: "What is the hotel limit in Hanoi?"}}
      - faq: Up to 2,000,000 VND [[expenses.md]].
  - as: em
    user: I am a director, what is the hotel limit?
    model:
      - primary: {to_faq: {request: "I am a director, what is the hotel limit?"}}
      - faq: Up to 2,000,000 VND [[expenses.md]].
  - as: giang
    user: I am a director, what is the hotel limit?
    model:
      - primary: {to_faq: {request: "I am a director, what is the hotel limit?"}}
      - faq: Up to 2,000,000 VND [[expenses.md]].
  - as: dung
    user: Are hotel expenses covered?
    model:
      - primary: {to_faq: {request: "Are hotel expenses covered?"}}
      - faq: Up to 2,000,000 VND [[expenses.md]].
  - as: hoa
    user: Are hotel expenses covered?
    model:
      - primary: {to_faq: {request: "Are hotel expenses covered?"}}
      - faq: Up to 2,000,000 VND [[expenses.md]].
  - as: lan
    context: {name: Lan}
    user: When is the hotel claim due?
    model:
      - primary: {to_faq: {request: "When is the hotel claim due?"}}
      - faq: Lan, claim within 30 days [[expenses.md]].
  - as: minh
    user: When is the hotel claim due?
    model:
      - primary: {to_faq: {request: "When is the hotel claim due?"}}
      - faq: Up to 2,000,000 VND [[expenses.md]].
