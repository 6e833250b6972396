name: Deploy a folder to ngrok
description: Serves a built site, or a folder of Markdown, from an ngrok cloud endpoint, with no server.

inputs:
  dir:
    description: The built folder, such as dist, public or site
  docs:
    description: In place of dir, a folder of Markdown, such as docs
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
  client-id:
    description: The id of an OAuth app of your own
  client-secret:
    description: That app's secret, from a secret
  bucket:
    description: Where heavy files go, as s3://NAME/PREFIX. Give its keys in the step's env, as AWS_* variables
  asset-origin:
    description: The public address of that bucket's prefix
  bucket-private:
    description: Set to unlisted to upload private files too. Whoever has a file's link can then read it
  widen-access:
    description: Set to true to let this deploy show the site, or a page, to more people than now
    default: "false"
  flags:
    description: More flags for sitebuilder deploy, such as --precompress

runs:
  using: composite
  steps:
    # setup-node would change Node for the caller's later steps, so one that the runner already has comes first.
    - name: Find Node
      id: node
      shell: bash
      run: |
        echo "callers=$(dirname "$(command -v node)")" >> "$GITHUB_OUTPUT"
        for node in "$(command -v node)" "$RUNNER_TOOL_CACHE"/node/*/*/bin/node; do
          if "$node" -e 'process.exit(process.features.require_module ? 0 : 1)' 2> /dev/null; then
            echo "folder=$(dirname "$node")" >> "$GITHUB_OUTPUT"
            break
          fi
        done
    - if: steps.node.outputs.folder == ''
      uses: actions/setup-node@v5
      with:
        node-version: 22
        package-manager-cache: false
    - name: Install SiteBuilder
      id: install
      shell: bash
      working-directory: ${{ github.action_path }}
      env:
        FOUND: ${{ steps.node.outputs.folder }}
        CALLERS: ${{ steps.node.outputs.callers }}
      run: |
        folder=${FOUND:-$(dirname "$(command -v node)")}
        echo "folder=$folder" >> "$GITHUB_OUTPUT"
        # If setup-node had to run, the caller's own Node goes back in front.
        if [[ -z $FOUND && $CALLERS != . ]]; then echo "$CALLERS" >> "$GITHUB_PATH"; fi
        PATH=$folder:$PATH npm ci --include=dev --no-audit --no-fund
    # Inputs go through the environment, so the shell never reads one as code.
    - name: Deploy
      shell: bash
      env:
        NGROK_API_KEY: ${{ inputs.api-key }}
        NGROK_ENDPOINT_URL: ${{ inputs.url }}
        SITEBUILDER_USER: ${{ inputs.user }}
        INPUT_CLIENT_ID: ${{ inputs.client-id }}
        INPUT_CLIENT_SECRET: ${{ inputs.client-secret }}
        NODE_FOLDER: ${{ steps.install.outputs.folder }}
        INPUT_WIDEN: ${{ inputs.widen-access }}
        INPUT_DIR: ${{ inputs.dir }}
        INPUT_DOCS: ${{ inputs.docs }}
        INPUT_LOGIN: ${{ inputs.login }}
        INPUT_PASSWORD: ${{ inputs.password }}
        INPUT_ALLOW: ${{ inputs.allow }}
        INPUT_EXCLUDE: ${{ inputs.exclude }}
        INPUT_BUCKET: ${{ inputs.bucket }}
        INPUT_ASSET_ORIGIN: ${{ inputs.asset-origin }}
        INPUT_BUCKET_PRIVATE: ${{ inputs.bucket-private }}
        INPUT_FLAGS: ${{ inputs.flags }}
      run: |
        args=()
        if [[ -n $INPUT_DOCS ]]; then args+=(--docs "$INPUT_DOCS"); fi
        if [[ -n $INPUT_DIR || -z $INPUT_DOCS ]]; then args+=(--dir "$INPUT_DIR"); fi
        if [[ $INPUT_LOGIN == password || -n $INPUT_PASSWORD ]]; then export SITEBUILDER_PASSWORD=$INPUT_PASSWORD; fi
        if [[ $INPUT_LOGIN != password && -n $INPUT_LOGIN ]]; then args+=(--oauth "$INPUT_LOGIN"); fi
        if [[ -n $INPUT_ALLOW ]]; then args+=(--allow "$INPUT_ALLOW"); fi
        if [[ -n $INPUT_CLIENT_ID$INPUT_CLIENT_SECRET ]]; then
          export SITEBUILDER_CLIENT_ID=$INPUT_CLIENT_ID SITEBUILDER_CLIENT_SECRET=$INPUT_CLIENT_SECRET
        fi
        if [[ $INPUT_WIDEN == true ]]; then args+=(--widen-access); fi
        if [[ -n $INPUT_BUCKET ]]; then args+=(--bucket "$INPUT_BUCKET"); fi
        if [[ -n $INPUT_ASSET_ORIGIN ]]; then args+=(--asset-origin "$INPUT_ASSET_ORIGIN"); fi
        if [[ -n $INPUT_BUCKET_PRIVATE ]]; then args+=(--bucket-private "$INPUT_BUCKET_PRIVATE"); fi
        while read -r glob; do
          if [[ -n $glob ]]; then args+=(--exclude "$glob"); fi
        done <<< "$INPUT_EXCLUDE"
        read -r -a flags <<< "${INPUT_FLAGS//$'\n'/ }"
        PATH=$NODE_FOLDER:$PATH node "$GITHUB_ACTION_PATH/bin/sitebuilder.js" deploy "${args[@]}" "${flags[@]}"
