appId: org.kindling.app
directories:
  output: dist
  buildResources: resources/icons
icon: resources/icons/icon.png
files:
  - out/**
  - '!out/types'
  - resources/examples/**
# Worker threads and DuckDB read real files.
asarUnpack:
  - package.json
  - out/engine/**
  - resources/examples/**
  - node_modules/**
# DuckDB comes prebuilt for Node-API, which Electron provides too.
npmRebuild: false
electronLanguages: [en-US]
publish: null
fileAssociations:
  - ext: kindling
    name: Kindling pipeline
    mimeType: application/x-kindling
    role: Editor
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  resetAdHocDarwinSignature: true
linux:
  target: [AppImage, tar.gz]
  category: Science
mac:
  target: [dmg]
  category: public.app-category.developer-tools
win:
  target: [nsis]
nsis:
  # File associations need an installation for all users.
  perMachine: true
  oneClick: false
