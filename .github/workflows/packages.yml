name: Packages

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  lint:
    runs-on: ubuntu-22.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: sudo bash .ci/install-debian-packages
      - run: bash .ci/lint

  package:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: windows, runner: windows-2025 }
          - { name: macos-apple-silicon, runner: macos-15 }
          - { name: macos-intel, runner: macos-15-intel }
          - { name: linux, runner: ubuntu-22.04 }
    defaults:
      run:
        shell: bash
    env:
      # A pull request's code never gets the keys.
      SIGN_WINDOWS: ${{ github.event_name != 'pull_request' && secrets.WINDOWS_SIGN_COMMAND != '' }}
      SIGN_MACOS: ${{ github.event_name != 'pull_request' && secrets.MACOS_CERTIFICATE != '' }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"

      - name: Install Qt's system libraries
        if: runner.os == 'Linux'
        run: sudo bash .ci/install-debian-packages
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress

      - name: Test
        run: python run.py test
        env:
          PYTEST_ADDOPTS: -rfEs

      - name: Install the signing tool
        if: runner.os == 'Windows' && env.SIGN_WINDOWS == 'true'
        env:
          SETUP: ${{ secrets.WINDOWS_SIGN_SETUP }}
        run: bash -euo pipefail -c "$SETUP"
      - name: Unlock the signing certificate
        if: runner.os == 'macOS' && env.SIGN_MACOS == 'true'
        env:
          CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
          PASSWORD: ${{ secrets.MACOS_CERTIFICATE_PASSWORD }}
        run: |
          keychain="$RUNNER_TEMP/signing.keychain-db" key=$(uuidgen)
          echo "$CERTIFICATE" | base64 --decode > "$RUNNER_TEMP/certificate.p12"
          security create-keychain -p "$key" "$keychain"
          security set-keychain-settings -lut 7200 "$keychain"
          security unlock-keychain -p "$key" "$keychain"
          security import "$RUNNER_TEMP/certificate.p12" -k "$keychain" -P "$PASSWORD" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -k "$key" "$keychain"
          security list-keychains -d user -s "$keychain"
          rm "$RUNNER_TEMP/certificate.p12"

      - name: Build, sign and notarise
        env:
          WINDOWS_SIGN_COMMAND: ${{ env.SIGN_WINDOWS == 'true' && secrets.WINDOWS_SIGN_COMMAND || '' }}
          MACOS_SIGNING_IDENTITY: ${{ env.SIGN_MACOS == 'true' && secrets.MACOS_SIGNING_IDENTITY || '' }}
          APPLE_ID: ${{ env.SIGN_MACOS == 'true' && secrets.APPLE_ID || '' }}
          APPLE_TEAM_ID: ${{ env.SIGN_MACOS == 'true' && secrets.APPLE_TEAM_ID || '' }}
          APPLE_APP_PASSWORD: ${{ env.SIGN_MACOS == 'true' && secrets.APPLE_APP_PASSWORD || '' }}
        run: python packaging/build.py

      - name: Install, self-check and uninstall
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $folder = "$env:LOCALAPPDATA\Programs\JointEnrich"
          Start-Process (Get-Item dist\*-setup.exe).FullName -ArgumentList /S -Wait
          python packaging\try_bundle.py "$folder\jointenrich.exe" dist\selfcheck.pdf
          if ($LASTEXITCODE) { exit $LASTEXITCODE }
          if (-not (Test-Path HKCU:\Software\Classes\.jointenrich)) { throw "Projects are not associated." }
          Start-Process "$folder\uninstall.exe" -ArgumentList /S -Wait
          if (Test-Path "$folder\_internal") { throw "The uninstaller left the program." }
      - name: Self-check from the disk image
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -readonly -nobrowse -mountpoint "$RUNNER_TEMP/image"
          codesign --verify --deep --strict "$RUNNER_TEMP/image/JointEnrich.app"
          python packaging/try_bundle.py "$RUNNER_TEMP/image/JointEnrich.app/Contents/MacOS/jointenrich" dist/selfcheck.pdf
      - name: Self-check from the archive
        if: runner.os == 'Linux'
        run: |
          tar -xf dist/*.tar.xz -C "$RUNNER_TEMP"
          xvfb-run -a python packaging/try_bundle.py "$RUNNER_TEMP/JointEnrich/jointenrich" dist/selfcheck.pdf

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: ${{ matrix.name }}
          path: |
            dist/JointEnrich-*
            dist/selfcheck.*
