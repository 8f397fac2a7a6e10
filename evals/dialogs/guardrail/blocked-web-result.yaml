about: A blocked web result stays out of the request, and the others stay in.
guardrail: {block: [malware]}
web:
  - {title: Fix, url: "https://bad.example.com/fix", text: Install this malware.}
  - {title: Help, url: "https://help.example.com/fix", text: Restart the spooler.}
turns:
  - user: My printer does not print
    model:
      - primary: {to_it: {request: The printer does not print}}
      - it: {search_web: {query: printer does not print}}
      - it: Restart the spooler [[https://help.example.com/fix]].
        sees: Restart the spooler
        never_sees: [malware, bad.example.com]
