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

function! keg#buffer#Filetype(buffer) abort
    return matchstr(getbufvar(a:buffer, '&filetype'), '^[^.]*')
endfunction

" For a name as Vim holds it, in which a leading ~ is a plain character.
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

" The nearest directory with a package.json, from this one up, or ''.
function! keg#buffer#PackageOf(directory) abort
    return get(filter(keg#ale#Upwards(a:directory), 'filereadable(v:val . ''/package.json'')'), 0, '')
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
            " The one way to enter a buffer without a window, and leave no trace.
            doautoall <nomodeline> keg_buffer User KegBufferCall
        else
            call win_execute(l:windows[0], 'call s:CallIfCurrent()')
        endif

        return get(s:call, 'result', v:null)
    finally
        let s:call = l:outer
    endtry
endfunction

" What, besides its lines, decides the bytes that a buffer is saved as.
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
    let l:no_fix = keg#Var(a:buffer, 'keg_no_fix')
    let l:options = {
    \   'eslintFlags': keg#Var(a:buffer, 'javascript_eslint_options'),
    \   'prettierFlags': keg#Var(a:buffer, 'javascript_prettier_options'),
    \   'noFix': type(l:no_fix) is v:t_list ? l:no_fix : [l:no_fix],
    \   'severity': copy(keg#Var(a:buffer, 'keg_severity')),
    \}
    let l:fallback = keg#Var(a:buffer, 'keg_prettier_fallback_config')

    if !empty(l:fallback)
        let l:options.prettierFallbackConfig = fnamemodify(l:fallback, ':p')
    endif

    if !keg#Var(a:buffer, 'warn_about_trailing_whitespace', 1)
        let l:options.severity['no-trailing-spaces'] = 'off'
    endif

    return l:options
endfunction

" A request without the text.
function! keg#buffer#NameMessage(buffer, command) abort
    return {
    \   'command': a:command,
    \   'file': keg#buffer#Path(a:buffer),
    \   'language': keg#buffer#Filetype(a:buffer),
    \   'options': keg#buffer#Options(a:buffer),
    \}
endfunction

" The buffers in this tab's windows, but for the one that Vim opens for autocommands.
function! keg#buffer#Shown() abort
    return map(filter(range(1, winnr('$')), 'win_gettype(v:val) isnot# ''autocmd'''), 'winbufnr(v:val)')
endfunction

" A request that is judged on the very bytes that would be saved.
function! keg#buffer#Message(buffer, command, fields) abort
    let l:encoding = getbufvar(a:buffer, '&fileencoding')

    return extend(extend(keg#buffer#NameMessage(a:buffer, a:command), {
    \   'lines': getbufline(a:buffer, 1, '$'),
    \   'format': keg#buffer#Format(a:buffer),
    \   'encoding': index(['utf-8', &encoding], l:encoding) < 0 ? l:encoding : '',
    \   'buffer': a:buffer,
    \   'shown': keg#buffer#Shown(),
    \}), a:fields)
endfunction

" A request to which line ends make no difference.
function! keg#buffer#TextMessage(buffer, command) abort
    return extend(keg#buffer#NameMessage(a:buffer, a:command), {
    \   'text': join(getbufline(a:buffer, 1, '$') + [''], "\n"),
    \})
endfunction
