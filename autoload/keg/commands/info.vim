" Description: :KegInfo, and the same report for :checkhealth.

let s:timeout = 60000

function! s:Findings(level, texts) abort
    return map(copy(a:texts), {_, text -> {'level': a:level, 'text': text}})
endfunction

function! s:LinterFindings(buffer) abort
    call keg#lint#Attach(a:buffer)

    if !keg#lint#Applies(a:buffer)
        return s:Findings('info', ['The linter keg is idle: no linter''s config can cover this file.'])
    elseif empty(&filetype)
        return s:Findings('info', ['It has no filetype. If the linter keg is on and a tool covers it, it gets the filetype "keg".'])
    elseif !keg#ale#WouldRun('keg', a:buffer, &filetype)
        return s:Findings('info', ['The linter keg is off for this filetype. See g:ale_linters.'])
    endif

    return s:Findings('info', ['The linter keg is on.']) + s:Findings('warn', map(keg#ale#stock#DoubledLinters(a:buffer), {_, name ->
    \   printf('The linter %s does keg''s job a second time. Take it out of g:ale_linters.', name)
    \}))
endfunction

function! s:FixerFindings(buffer) abort
    let l:all = keg#ale#fixers#Get(a:buffer)
    let l:own = filter(copy(l:all), '!empty(keg#ale#fixers#Tools([v:val]))')

    if empty(l:own)
        let l:advice = empty(l:all)
        \   ? 'Give g:ale_fixers the entry ''*'': [''keg''].'
        \   : printf('Put ''keg'' into its list in %s:ale_fixers, which is now %s.', exists('b:ale_fixers') ? 'b' : 'g', string(l:all))

        return s:Findings('warn', [printf('No keg fixer covers the filetype "%s". %s', &filetype, l:advice)])
    endif

    let l:fixes_on_save = keg#Var(a:buffer, 'fix_on_save') && !empty(keg#ale#fixers#Tools(keg#ale#fixers#OnSave(a:buffer)))
    let l:when = l:fixes_on_save ? 'on save.' : 'by :ALEFix only. See g:ale_fix_on_save.'

    return s:Findings('info', ['Fixers: ' . join(l:own, ', ') . ', ' . l:when]) + s:Findings('warn', map(keg#ale#stock#DoubledFixers(l:all), {_, name ->
    \   printf('The fixer %s does keg''s job a second time. Take it out of g:ale_fixers.', name)
    \}))
endfunction

function! s:ClientFindings(buffer) abort
    if !keg#client#IsInUse(a:buffer)
        return s:Findings('warn', ['Nothing runs keg here. Install ALE, or call vim.lsp.enable(''keg'') in Neovim 0.11 or later.'])
    endif

    return s:Findings('info', [
    \   keg#client#IsAttached(a:buffer) ? 'Neovim''s own client is attached.' : 'Neovim''s own client is not attached.',
    \   keg#client#Setting(a:buffer, 'fix_on_save', v:false) is v:true ? 'A save fixes the file.' : 'A save fixes nothing. See fixOnSave in :help keg-neovim.',
    \] + keg#client#DescribeSettings(a:buffer))
endfunction

" This reads the current buffer's settings.
function! s:EditorFindings() abort
    let l:buffer = bufnr('')

    if !exists('g:loaded_ale') || keg#client#IsAttached(l:buffer)
        return s:ClientFindings(l:buffer)
    endif

    return s:LinterFindings(l:buffer) + s:FixerFindings(l:buffer) + s:Findings('info', keg#DescribeOptions(l:buffer))
    \   + s:Findings('warn', map(keg#ale#Missing(), {_, name -> 'This ALE lacks ' . name . ', so keg runs as plain jobs.'}))
endfunction

" Asking the daemon would run the project's config.
function! s:WhyNotAsked(buffer) abort
    if !exists('g:loaded_ale') || keg#client#IsAttached(a:buffer)
        " The client has run it already.
    elseif !keg#Var(a:buffer, 'enabled')
        return 'ALE is off for this buffer, so keg runs nothing here. `keg doctor FILE` does.'
    elseif keg#buffer#Call(a:buffer, {-> keg#ale#Ignores(a:buffer, 'keg') && empty(keg#ale#fixers#Tools(keg#ale#fixers#Get(a:buffer)))})
        return 'keg is ignored as a linter and is no fixer, so it runs nothing here. `keg doctor FILE` does.'
    endif

    return keg#buffer#IsFile(a:buffer) ? '' : 'This buffer is not a file, so keg runs nothing here.'
endfunction

function! s:ErrorLines(error) abort
    return empty(a:error) ? [] : [a:error.message] + split(get(a:error, 'detail', ''), "\n")
endfunction

function! s:Paragraph(title, lines) abort
    return empty(a:lines) ? [] : ['', a:title] + map(a:lines, {_, line -> '  ' . line})
endfunction

function! s:Lines(findings, last_error, reply) abort
    return (has_key(a:reply, 'result') ? a:reply.result.lines : s:Paragraph('keg cannot run', s:ErrorLines(a:reply.error))[1:])
    \   + s:Paragraph('This buffer', map(copy(a:findings), {_, finding -> (finding.level is# 'warn' ? 'WARNING: ' : '') . finding.text}))
    \   + s:Paragraph('Not fixed at their last save', keg#save#missed#Describe())
    \   + s:Paragraph('Changed by the last :KegFix', keg#project#fix#Changed())
    \   + s:Paragraph('Not fixed by the last :KegFix', keg#project#fix#Failures())
    \   + s:Paragraph('Its last failure, which may be mended by now', s:ErrorLines(a:last_error))
endfunction

function! keg#commands#info#Show() abort
    let l:buffer = bufnr('')

    if empty(s:WhyNotAsked(l:buffer))
        let l:Format = function('s:Lines', [s:EditorFindings(), get(b:, 'keg_last_error', {})])
        call keg#ui#scratch#ShowReply('keg-info', keg#buffer#TextMessage(l:buffer, 'doctor'), l:Format)
    else
        call keg#ui#scratch#Open('keg-info', 'botright', [s:WhyNotAsked(l:buffer)])
    endif
endfunction

function! s:Section(title, level, texts) abort
    return {'title': a:title, 'findings': s:Findings(a:level, a:texts)}
endfunction

function! keg#commands#info#Sections(buffer) abort
    if !exists('g:loaded_ale') && !keg#client#IsInUse(a:buffer)
        return [{'title': 'keg', 'findings': s:ClientFindings(a:buffer)}]
    elseif !empty(s:WhyNotAsked(a:buffer))
        return [s:Section('keg', 'info', [s:WhyNotAsked(a:buffer)])]
    endif

    let l:reply = keg#daemon#request#Ask(a:buffer, keg#buffer#TextMessage(a:buffer, 'doctor'), s:timeout)
    let l:sections = has_key(l:reply, 'result')
    \   ? l:reply.result.sections
    \   : [s:Section('keg cannot run', 'error', [join(s:Paragraph('', s:ErrorLines(l:reply.error))[2:], "\n")])]

    return l:sections + [{'title': 'This buffer', 'findings': keg#buffer#Call(a:buffer, function('s:EditorFindings'))}]
endfunction
