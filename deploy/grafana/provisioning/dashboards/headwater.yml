apiVersion: 1
providers:
  - name: Headwater
    folder: Headwater
    type: file
    options:
      path: $HEADWATER_DASHBOARDS
