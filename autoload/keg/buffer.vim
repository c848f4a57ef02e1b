" Description: A buffer as the daemon needs to know it.

let s:extensions = {
\   'javascript': 'js',
\   'javascriptreact': 'jsx',
\   'markdown': 'md',
\   'typescript': 'ts',
\   'typescriptreact': 'tsx',
\}

" Terminals, help, and views such as fugitive:// have no file in any project.
function! keg#buffer#IsFile(buffer) abort
    return bufloaded(a:buffer)
    \   && empty(getbufvar(a:buffer, '&buftype'))
    \   && bufname(a:buffer) !~# '^\a[[:alnum:]+.-]*://'
endfunction

" A commit message or a rebase's list is no part of the project, and must not wait for its tools.
function! keg#buffer#IsGitFile(path) abort
    return stridx(a:path, '/.git/') >= 0
endfunction

function! keg#buffer#Filetype(buffer) abort
    return matchstr(getbufvar(a:buffer, '&filetype'), '^[^.]*')
endfunction

" In a buffer's name, a leading ~ is a plain character and not the home directory.
function! keg#buffer#FullPath(name) abort
    return a:name[0] is# '~' ? fnamemodify('.', ':p') . a:name : fnamemodify(a:name, ':p')
endfunction

" A buffer without a name counts as a new file in the working directory.
function! keg#buffer#Path(buffer) abort
    if !empty(bufname(a:buffer))
        return keg#buffer#FullPath(bufname(a:buffer))
    endif

    let l:filetype = keg#buffer#Filetype(a:buffer)

    return fnamemodify('untitled.' . get(s:extensions, l:filetype, l:filetype), ':p')
endfunction

function! s:CallIfCurrent() abort
    if bufnr('') == s:call.buffer && !has_key(s:call, 'result')
        let l:call = s:call
        let l:call.result = call(l:call.function, [])
    endif
endfunction

augroup keg_buffer
    autocmd!
    autocmd User KegBufferCall call s:CallIfCurrent()
    autocmd User KegEventsCall ++nested call add(s:with_events.results, s:with_events.function())
augroup END

" Calls a function where it sets off autocommands, even from within one.
" Returns v:null if they are turned off.
function! keg#buffer#WithEvents(Function) abort
    let l:call = {'function': a:Function, 'results': []}
    let s:with_events = l:call
    doautocmd <nomodeline> keg_buffer User KegEventsCall

    return get(l:call.results, 0, v:null)
endfunction

" Calls a function with a buffer as the current one, even a hidden buffer.
" Returns v:null if that cannot be done.
function! keg#buffer#Call(buffer, Function) abort
    if a:buffer == bufnr('')
        return a:Function()
    endif

    let l:outer = get(s:, 'call', {})
    let s:call = {'buffer': a:buffer, 'function': a:Function}
    let l:windows = win_findbuf(a:buffer)

    try
        if empty(l:windows)
            " Only this command enters a buffer that has no window, and leaves no trace.
            doautoall <nomodeline> keg_buffer User KegBufferCall
        else
            call win_execute(l:windows[0], 'call s:CallIfCurrent()')
        endif

        return get(s:call, 'result', v:null)
    finally
        let s:call = l:outer
    endtry
endfunction

" This is keg#buffer#Call() for a function that returns why it failed, or ''.
function! keg#buffer#Try(buffer, Function) abort
    let l:reason = keg#buffer#Call(a:buffer, a:Function)

    return l:reason is v:null ? 'Autocommands are off, so the buffer is out of reach.' : l:reason
endfunction

" Returns what, besides its lines, decides the bytes that a buffer is saved as.
function! keg#buffer#Format(buffer) abort
    let l:is_binary = getbufvar(a:buffer, '&binary')
    let l:encoding = getbufvar(a:buffer, '&fileencoding')
    " The daemon gets UTF-8. Another encoding needs its BOM, and no fix may remove it.
    let l:is_utf8 = (empty(l:encoding) ? &encoding : l:encoding) is# 'utf-8'
    " An empty buffer has one line, as has a file of one line break.
    let l:is_empty = getbufline(a:buffer, 1, 2) ==# ['']
    \   && keg#buffer#Call(a:buffer, {-> wordcount().bytes}) is 0
    let l:ends_line = getbufvar(a:buffer, '&endofline')
    \   || getbufvar(a:buffer, '&fixendofline') && !l:is_binary

    return {
    \   'fileformat': l:is_binary ? 'unix' : getbufvar(a:buffer, '&fileformat'),
    \   'bom': getbufvar(a:buffer, '&bomb') && l:is_utf8 && !l:is_binary ? v:true : v:false,
    \   'finalNewline': l:ends_line && !l:is_empty ? v:true : v:false,
    \}
endfunction

function! keg#buffer#Options(buffer) abort
    if !exists('g:loaded_ale')
        return keg#client#Options(a:buffer)
    endif

    let l:options = {
    \   'noFix': flatten([keg#Var(a:buffer, 'keg_no_fix')]),
    \   'saveOnly': flatten([keg#Var(a:buffer, 'keg_save_only')]),
    \   'severity': copy(keg#Var(a:buffer, 'keg_severity')),
    \   'showSuppressed': keg#Var(a:buffer, 'keg_show_suppressed'),
    \}
    " A buffer's entries add to the global ones.
    let l:options.tools = extend(copy(g:ale_keg_tools), getbufvar(a:buffer, 'ale_keg_tools', {}))

    for [l:key, l:variable] in keg#tools#Entries('options')
        let l:options[l:key] = keg#Var(a:buffer, l:variable)
    endfor

    for [l:key, l:variable] in filter(keg#tools#Entries('path_options'), '!empty(keg#Var(a:buffer, v:val[1]))')
        let l:options[l:key] = fnamemodify(keg#Var(a:buffer, l:variable), ':p')
    endfor

    for l:rule in keg#Var(a:buffer, 'warn_about_trailing_whitespace', 1) ? [] : keg#tools#Entries('whitespace_rules')
        let l:options.severity[l:rule] = 'off'
    endfor

    " One who has ALE may still leave keg to Neovim's own client.
    return extend(l:options, keg#client#Options(a:buffer))
endfunction

function! keg#buffer#NameMessage(buffer, command) abort
    return {
    \   'command': a:command,
    \   'file': keg#buffer#Path(a:buffer),
    \   'language': keg#buffer#Filetype(a:buffer),
    \   'options': keg#buffer#Options(a:buffer),
    \}
endfunction

" Returns the buffers in this tab's windows, except the window that Vim opens for autocommands.
function! keg#buffer#Visible() abort
    return map(filter(range(1, winnr('$')), 'win_gettype(v:val) isnot# ''autocmd'''), 'winbufnr(v:val)')
endfunction

function! keg#buffer#InAnyWindow() abort
    return uniq(sort(map(getwininfo(), 'v:val.bufnr')))
endfunction

" This request has all that is needed to rebuild the bytes that would be saved.
function! keg#buffer#Message(buffer, command, fields) abort
    let l:encoding = getbufvar(a:buffer, '&fileencoding')

    return extend(extend(keg#buffer#NameMessage(a:buffer, a:command), {
    \   'lines': getbufline(a:buffer, 1, '$'),
    \   'format': keg#buffer#Format(a:buffer),
    \   'encoding': index(['utf-8', &encoding], l:encoding) < 0 ? l:encoding : '',
    \   'buffer': a:buffer,
    \   'shown': keg#buffer#Visible(),
    \}), a:fields)
endfunction

" Line ends make no difference to these requests.
function! keg#buffer#TextMessage(buffer, command) abort
    return extend(keg#buffer#NameMessage(a:buffer, a:command), {
    \   'text': join(getbufline(a:buffer, 1, '$') + [''], "\n"),
    \})
endfunction
