name: Deploy a folder to ngrok
description: Serves a built site from an ngrok cloud endpoint, byte for byte, with no server.

inputs:
  dir:
    description: The built folder, such as dist, public or site
    required: true
  api-key:
    description: An ngrok API key, from a secret
    required: true
  url:
    description: The site's address, such as https://docs.example.ngrok.app
    required: true
  login:
    description: A login for the whole site. Either password, or an OAuth provider such as google or github
  password:
    description: The password, from a secret. With login set to password, a missing secret stops the deploy
  user:
    description: The user name that goes with the password
    default: guest
  allow:
    description: The email addresses and domains that an OAuth login lets in, or anyone
  exclude:
    description: Globs of files to leave out, one on each line
  flags:
    description: More flags for sitebuilder deploy, such as --precompress

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v5
      with:
        node-version: 22
        package-manager-cache: false
    - name: Install SiteBuilder
      shell: bash
      working-directory: ${{ github.action_path }}
      run: npm ci --include=dev --no-audit --no-fund
    # Inputs go through the environment, so the shell never reads one as code.
    - name: Deploy
      shell: bash
      env:
        NGROK_API_KEY: ${{ inputs.api-key }}
        NGROK_ENDPOINT_URL: ${{ inputs.url }}
        SITEBUILDER_USER: ${{ inputs.user }}
        INPUT_DIR: ${{ inputs.dir }}
        INPUT_LOGIN: ${{ inputs.login }}
        INPUT_PASSWORD: ${{ inputs.password }}
        INPUT_ALLOW: ${{ inputs.allow }}
        INPUT_EXCLUDE: ${{ inputs.exclude }}
        INPUT_FLAGS: ${{ inputs.flags }}
      run: |
        args=(--dir "$INPUT_DIR")
        if [[ $INPUT_LOGIN == password || -n $INPUT_PASSWORD ]]; then export SITEBUILDER_PASSWORD=$INPUT_PASSWORD; fi
        if [[ $INPUT_LOGIN != password && -n $INPUT_LOGIN ]]; then args+=(--oauth "$INPUT_LOGIN"); fi
        if [[ -n $INPUT_ALLOW ]]; then args+=(--allow "$INPUT_ALLOW"); fi
        while read -r glob; do
          if [[ -n $glob ]]; then args+=(--exclude "$glob"); fi
        done <<< "$INPUT_EXCLUDE"
        read -r -a flags <<< "${INPUT_FLAGS//$'\n'/ }"
        node "$GITHUB_ACTION_PATH/bin/sitebuilder.js" deploy "${args[@]}" "${flags[@]}"
