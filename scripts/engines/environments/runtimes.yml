channels: [conda-forge]
dependencies:
  - bun=1.3
  - deno=2.8
