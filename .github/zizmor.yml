# GitHub's own actions may follow a version tag; any other must be pinned to a commit.
rules:
  unpinned-uses:
    config:
      policies:
        actions/*: ref-pin
