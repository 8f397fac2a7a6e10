about: IT answers from the web, with the source's link.
web: [{title: Clear the Teams cache, url: "https://help.example.com/teams", text: Quit Teams and delete its cache folder.}]
turns:
  - user: Teams shows a white window
    model:
      - primary: {to_it: {request: Teams shows a white window}}
      - it: {search_web: {query: Teams white window}}
      - it: Quit Teams and delete its cache folder [[https://help.example.com/teams]].
    expect: {agent: it, citations: [{url: "https://help.example.com/teams"}], stack: [primary]}
