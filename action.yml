name: Deploy a folder to ngrok
description: Serves a built site, or a folder of Markdown, from an ngrok cloud endpoint, with no server.

inputs:
  dir:
    description: The built folder, such as dist, public or site
  docs:
    description: In place of dir, a folder of Markdown, such as docs
  command:
    description: Either deploy, or check, which needs no key and deploys nothing
    default: deploy
  api-key:
    description: An ngrok API key, from a secret
  url:
    description: The site's address, such as https://docs.example.ngrok.app
  preview-of:
    description: The live site's address. The deploy is then a preview with that site's access, and is removed when its pull request closes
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

outputs:
  url:
    description: The address that was deployed to. Empty after a check, and when a preview was removed
    value: ${{ steps.run.outputs.url }}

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
    - name: Name the install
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
        code=$(find action.yml package*.json tsconfig*.json lib plugins cli scripts -type f | LC_ALL=C sort | xargs git hash-object | git hash-object --stdin)
        echo "key=sitebuilder-install-$("$folder/node" -p 'process.platform + process.arch + process.versions.modules')-$code" >> "$GITHUB_OUTPUT"
    # The archive holds SiteBuilder alone. It is made before any file of the site is read, so nothing private is cached.
    - id: cache
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/${{ steps.install.outputs.key }}.tar
        key: ${{ steps.install.outputs.key }}
    - name: Install SiteBuilder
      shell: bash
      working-directory: ${{ github.action_path }}
      env:
        NODE_FOLDER: ${{ steps.install.outputs.folder }}
        ARCHIVE: ${{ runner.temp }}/${{ steps.install.outputs.key }}.tar
      run: |
        if [[ -f $ARCHIVE ]]; then tar -x < "$ARCHIVE"; exit; fi
        PATH=$NODE_FOLDER:$PATH npm ci --include=dev --no-audit --no-fund
        # The largest of the tools that only compile and test it.
        tar -c --exclude={@biomejs,@typescript,@rolldown,@picocss,playwright-core,bootstrap,bootstrap-icons,bulma} build node_modules > "$ARCHIVE.part"
        mv "$ARCHIVE.part" "$ARCHIVE"
    - if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/${{ steps.install.outputs.key }}.tar
        key: ${{ steps.install.outputs.key }}
    # Inputs go through the environment, so the shell never reads one as code.
    - name: Run SiteBuilder
      id: run
      shell: bash
      env:
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_PREVIEW_OF: ${{ inputs.preview-of }}
        EVENT_ACTION: ${{ github.event.action }}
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
        if [[ $INPUT_COMMAND != deploy && $INPUT_COMMAND != check ]]; then echo "::error::command must be deploy or check"; exit 1; fi
        args=("$INPUT_COMMAND")
        if [[ -n $INPUT_PREVIEW_OF && $INPUT_COMMAND == deploy ]]; then
          # Removing needs no site, and a closed pull request's may not have been built.
          if [[ $EVENT_ACTION == closed ]]; then args=(destroy --yes) INPUT_DOCS="" INPUT_DIR=.; fi
          args+=(--preview-of "$INPUT_PREVIEW_OF")
        fi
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
        PATH=$NODE_FOLDER:$PATH node "$GITHUB_ACTION_PATH/bin/sitebuilder.js" "${args[@]}" "${flags[@]}"
        if [[ ${args[0]} == deploy && " ${flags[*]} " != *" --dry-run "* ]]; then
          if [[ $NGROK_ENDPOINT_URL != *://* ]]; then scheme=https://; fi
          echo "url=$scheme${NGROK_ENDPOINT_URL//[[:space:]]/}" >> "${GITHUB_OUTPUT:-/dev/null}"
        fi
